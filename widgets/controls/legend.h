#pragma once

#include <QWidget>
#include <functional>
#include <map>
#include <optional>
#include <vector>

#include "widgets/style/glyph.h"

namespace slamscope {

struct LegendEntry {
  QString label;  ///< Also names the switch, which keeps its position while the entry is away.
  Glyph glyph = Glyph::none;
  QColor color;
  std::optional<int> count;
  QString help;
  bool on_at_first = true;
};

class LegendSwitch;

/// A view's legend. Each entry is a switch for what it explains; they wrap into rows.
class Legend : public QWidget {
 public:
  std::function<void()> on_switched;

  void set_entries(const std::vector<LegendEntry>& entries);
  bool is_on(const QString& label) const;

  QSize sizeHint() const override;

 protected:
  void resizeEvent(QResizeEvent* event) override;

 private:
  void arrange();

  std::map<QString, LegendSwitch*> switches_;
  std::vector<LegendSwitch*> listed_;
};

}  // namespace slamscope
