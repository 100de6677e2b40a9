#include <QApplication>
#include <QTemporaryDir>

#include <gtest/gtest.h>

#include "widgets/style/theme.h"

int main(int argc, char** argv) {
  testing::InitGoogleTest(&argc, argv);
  const QTemporaryDir settings;
  qputenv("XDG_CONFIG_HOME", settings.path().toLocal8Bit());
  const QApplication application(argc, argv);
  slamscope::apply_theme(slamscope::ThemeMode::dark);
  return RUN_ALL_TESTS();
}
