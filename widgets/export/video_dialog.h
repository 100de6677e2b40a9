#pragma once

#include <QList>

class QWidget;

namespace slamscope {

class Player;
class Workspace;

/// Asks what to film, of `window` and its `views`, and where to put it. Then records it.
void ask_for_video(QWidget& window, Workspace& workspace, Player& player,
                   const QList<QWidget*>& views);

}  // namespace slamscope
