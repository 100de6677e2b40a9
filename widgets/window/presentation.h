#pragma once

class QMenu;
class QWidget;

namespace slamscope {

class Workspace;

/// Adds the switch for large type and thick lines. While it is on they follow the window's size.
void add_presentation_switch(QMenu& menu, QWidget& window, Workspace& workspace);

}  // namespace slamscope
