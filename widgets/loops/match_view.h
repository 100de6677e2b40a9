#pragma once

#include "core/model/mapping_report.h"
#include "widgets/controls/image_view.h"
#include "widgets/controls/legend.h"

namespace slamscope {

/// The two images of a loop candidate, the old one first, with the matches between them.
class MatchView : public ImageView {
 public:
  explicit MatchView(const Legend& switches);

  /// Either image may be null.
  void show_pair(const LoopCandidate& candidate, QSize size, const QImage& old_image,
                 const QImage& image);
  void show_message(const QString& message);
  std::vector<LegendEntry> legend() const;

  using ImageView::panes;

 protected:
  void click(QPointF /*pointer*/) override {}
  QString tooltip_at(QPointF pointer) const override;
  void paintEvent(QPaintEvent* event) override;

 private:
  bool shows(const PixelMatch& match) const;

  const Legend* switches_;
  std::vector<PixelMatch> matches_;
  QString message_;
};

}  // namespace slamscope
