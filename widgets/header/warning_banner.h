#pragma once

#include <QFrame>

namespace slamscope {

class Workspace;

/// Tells once, when a recording is opened, of the flaws that were worked around.
class WarningBanner : public QFrame {
 public:
  explicit WarningBanner(Workspace& workspace);
};

}  // namespace slamscope
