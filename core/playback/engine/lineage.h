#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "core/playback/run_spec.h"

namespace slamscope::engine {

/// Stands for all that a result depends on, apart from its frame. Equal ids mean equal bytes.
using StreamId = int;

/// The history of an estimator or a front end in one run, as stretches between parameter changes.
/// Two runs have the same stream at a frame exactly if they agree on everything up to that frame,
/// which is what lets them share cached results.
struct Lineage {
  struct Stretch {
    int first_frame = 0;
    StreamId stream = 0;
    std::shared_ptr<const ParameterValues> values;
  };

  std::vector<Stretch> stretches;  ///< In order of frame, and never empty.

  int first_frame() const { return stretches.front().first_frame; }
  const Stretch& at(int frame) const;
  bool changes_at(int frame) const;
  /// The first frame, up to `limit`, at which the two differ.
  int agrees_until(const Lineage& other, int limit) const;
};

/// Hands out the stream ids. Whatever comes to influence a result must be named in here.
class LineageTable {
 public:
  Lineage of_estimator(const RunSpec& spec);
  /// Holds only the front end's own parameters. The estimator must have a front end.
  Lineage of_front_end(const RunSpec& spec);

 private:
  Lineage trace(const RunSpec& spec, std::string origin, const std::vector<Parameter>& parameters,
                ParameterValues assumed);

  std::map<std::string, StreamId> streams_;
};

}  // namespace slamscope::engine
