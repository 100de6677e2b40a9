#pragma once

#include <QTabBar>

namespace slamscope {

/// For the heading of a card.
inline QTabBar* make_tab_bar() {
  auto* tabs = new QTabBar;
  tabs->setDrawBase(false);
  tabs->setExpanding(false);
  tabs->setUsesScrollButtons(false);
  tabs->setFocusPolicy(Qt::NoFocus);
  return tabs;
}

}  // namespace slamscope
