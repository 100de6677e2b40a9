#pragma once

#include <QList>

class QMenu;
class QWidget;

namespace slamscope {

class Player;
class Workspace;

/// `views` are the panels of `window`, by their accessible names.
void fill_export_menu(QMenu& menu, QWidget& window, Workspace& workspace, Player& player,
                      const QList<QWidget*>& views);

}  // namespace slamscope
