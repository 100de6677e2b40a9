#include "core/playback/engine/lineage.h"

#include <algorithm>
#include <set>

#include <fmt/format.h>

namespace slamscope::engine {

const Lineage::Stretch& Lineage::at(int frame) const {
  const auto after = std::ranges::upper_bound(stretches, frame, {}, &Stretch::first_frame);
  return after == stretches.begin() ? *after : *(after - 1);
}

bool Lineage::changes_at(int frame) const {
  return frame > first_frame() && at(frame).first_frame == frame;
}

int Lineage::agrees_until(const Lineage& other, int limit) const {
  if (stretches.front().stream != other.stretches.front().stream) return first_frame();
  const auto [mine, theirs] =
      std::ranges::mismatch(stretches, other.stretches, {}, &Stretch::stream, &Stretch::stream);
  if (mine != stretches.end()) limit = std::min(limit, mine->first_frame);
  if (theirs != other.stretches.end()) limit = std::min(limit, theirs->first_frame);
  return limit;
}

Lineage LineageTable::of_estimator(const RunSpec& spec) {
  return trace(spec, fmt::format("estimator {} seed {}", fmt::ptr(spec.estimator), spec.seed),
               spec.estimator->parameters, default_run(*spec.estimator).values);
}

Lineage LineageTable::of_front_end(const RunSpec& spec) {
  // Estimators may give one front end different defaults, so none is assumed.
  const FrontEndInfo& front_end = *spec.estimator->front_end;
  return trace(spec, "front end " + front_end.name, front_end.parameters, {});
}

/// A stretch is described by its parent and by the values that differ from the parent's, which
/// keeps the table small however often a slider moves.
Lineage LineageTable::trace(const RunSpec& spec, std::string origin,
                            const std::vector<Parameter>& parameters, ParameterValues assumed) {
  std::set<int> frames{spec.first_frame};
  for (const ParameterChange& change : spec.changes) {
    frames.insert(std::max(change.frame, spec.first_frame));
  }
  Lineage lineage;
  for (const int frame : frames) {
    const ParameterValues values = spec.values_at(frame);
    std::string differences;
    for (const Parameter& parameter : parameters) {
      const ParameterValue& value = values.at(parameter.key);
      if (assumed.contains(parameter.key) && assumed.at(parameter.key) == value) continue;
      assumed[parameter.key] = value;
      differences += fmt::format("\n{}={}", parameter.key, format_value(value));
    }
    if (differences.empty() && !lineage.stretches.empty()) continue;
    const StreamId stream = streams_
                                .try_emplace(fmt::format("{} at {}{}", origin, frame, differences),
                                             static_cast<StreamId>(streams_.size()))
                                .first->second;
    lineage.stretches.push_back({frame, stream, std::make_shared<ParameterValues>(assumed)});
    origin = fmt::format("stream {}", stream);
  }
  return lineage;
}

}  // namespace slamscope::engine
