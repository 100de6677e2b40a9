#pragma once

#include <array>
#include <atomic>
#include <mutex>
#include <set>

#include "core/model/event.h"
#include "core/model/frame.h"
#include "core/model/recording.h"
#include "core/playback/engine/lineage.h"
#include "core/playback/engine/memory_cache.h"

namespace slamscope::engine {

struct DecodedImage {
  cv::Mat pixels;
  std::string error;  ///< Why there are none, if there should be.
  double seconds = 0;

  std::size_t bytes() const { return sizeof(DecodedImage) + pixels.total() * pixels.elemSize(); }
};

/// What came of a frame's requests for images.
struct ImageNotes {
  std::set<int> cameras;  ///< Each is accounted for once.
  std::vector<Event> events;
  double decode_seconds = 0;  ///< What the images cost, whenever and wherever they were decoded.
  double wait_seconds = 0;    ///< How long the requests took.
};

/// The one way by which a recording's data reaches front ends, estimators and the window.
/// Any thread may use it.
class FrameSource {
 public:
  FrameSource(const Recording& recording, MemoryCache& cache, ShelfPolicy policy)
      : recording_(&recording), images_(cache, policy) {}

  /// Frame `index` of a run, with the faults in its IMU samples and images, and without features.
  /// `lineage` and `notes` must outlive it.
  Frame assemble(int index, const Lineage& lineage, ImageNotes& notes);
  std::optional<Features> measurements(int frame) const { return recording_->measurements(frame); }

  bool has_image(int frame, int camera) const;
  /// Decodes it unless it is cached. Never null.
  std::shared_ptr<const DecodedImage> image(int frame, int camera);
  std::shared_ptr<const DecodedImage> cached_image(int frame, int camera) const {
    return images_.find({camera, frame});
  }
  std::int64_t images_decoded() const { return images_decoded_; }

 private:
  const Recording* recording_;
  Shelf<DecodedImage> images_;
  /// Whoever wants an image that is being decoded waits for it, instead of decoding it again.
  std::array<std::mutex, 64> decoding_;
  std::atomic<std::int64_t> images_decoded_ = 0;
};

}  // namespace slamscope::engine
