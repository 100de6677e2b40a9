#pragma once

#include <QColor>
#include <QFont>
#include <array>

namespace slamscope {

enum class ThemeMode { light, dark };

/// Where the choice is remembered in the settings, as "light" or "dark".
inline constexpr const char* kThemeSetting = "theme";

/// Every colour of the window. Hues follow Okabe and Ito's palette for colour-blind readers.
struct Theme {
  ThemeMode mode = ThemeMode::dark;
  QColor window;   ///< Between the panels.
  QColor panel;    ///< A panel's face.
  QColor canvas;   ///< Behind the image and the map.
  QColor control;  ///< Fields, chips and grooves.
  QColor border;
  QColor text;
  QColor muted;  ///< Secondary text.
  QColor accent;
  QColor good;
  QColor warning;
  QColor failure;
  QColor fresh;      ///< What has just been added.
  QColor highlight;  ///< What is selected.
  std::array<QColor, 3> axes;
  std::array<QColor, 7> runs;

  QColor run(std::size_t index) const { return runs.at(index % runs.size()); }
};

/// The one in use.
const Theme& theme();
const Theme& theme(ThemeMode mode);

/// Sets the application's style, font, palette and style sheet.
void apply_theme(ThemeMode mode);
/// Changes what theme() gives, and nothing on the screen.
void use_colors(ThemeMode mode);

QColor faded(QColor color, double opacity);

/// For legends, ticks and captions.
QFont small_font(QFont::Weight weight = QFont::Normal);
/// For the numbers along a scale.
QFont tick_font();

}  // namespace slamscope
