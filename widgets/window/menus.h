#pragma once

#include <QList>

class QWidget;

namespace slamscope {

class HeaderBar;
class MainWindow;

/// Fills the menu bar. The actions() of `transport` go under Play and those of `views` under View,
/// and from there their keys work in the whole window.
void add_menus(MainWindow& window, HeaderBar& header, QWidget& transport,
               const QList<QWidget*>& views);

}  // namespace slamscope
