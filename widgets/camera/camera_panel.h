#pragma once

#include "core/simulation/fault.h"
#include "widgets/camera/camera_scene.h"
#include "widgets/controls/card.h"

namespace slamscope {

class CameraView;
class Legend;
class Workspace;

/// Shows the image at the cursor, with what the runs made of it.
class CameraPanel : public Card {
 public:
  explicit CameraPanel(Workspace& workspace);

 private:
  void add_magnifier();
  /// Moves on to the cursor as far as images are at hand, so that marks never lie on a wrong one.
  void catch_up();
  bool show_frame(int frame);
  void add_runs(CameraScene& scene);
  std::vector<Trail> trails(int run, const CameraScene& scene);

  Workspace* workspace_;
  Legend* legend_;
  CameraView* view_;
  std::vector<Fault> image_faults_;  ///< Those that the image on show was fetched with.
  std::optional<int> awaited_;       ///< The frame whose image was asked for and has not come.
  bool complete_ = true;
  int magnification_ = 4;  ///< At true size, most ellipses and layers hide under their dots.
};

}  // namespace slamscope
