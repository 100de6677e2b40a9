#pragma once

#include <functional>

#include "core/model/mapping_report.h"
#include "widgets/controls/image_view.h"

namespace slamscope {

/// How many points each pair of keyframes shares, as an image, with the loop candidates on it.
class CovisibilityView : public ImageView {
 public:
  std::function<void(int candidate)> on_picked;

  CovisibilityView();

  /// Of the candidates, only those in `listed` are marked.
  void show_mapping(const MappingReport& mapping, const std::vector<int>& listed,
                    std::optional<int> selected);
  /// Where the cell of two keyframes shows.
  QPointF place_of(int row_keyframe, int column_keyframe) const;
  QString tooltip_at(QPointF pointer) const override;

 protected:
  void click(QPointF pointer) override;
  void paintEvent(QPaintEvent* event) override;

 private:
  struct Mark {
    int candidate = 0;
    int keyframe = 0;
    int old_keyframe = 0;
    bool accepted = false;
  };

  void make_image();
  /// Its place among the keyframes that are left, or that of the next.
  int rank_of(int keyframe) const;
  /// The cells across that one of the image's pixels stands for.
  int bin() const;
  void paint_scale(QPainter& painter) const;

  SharedTable<KeyframeNode> keyframes_;
  std::vector<int> ids_;
  std::vector<Mark> marks_;
  std::optional<int> selected_;
  int most_shared_ = 0;
  QColor ground_;  ///< That which the image was made for.
};

}  // namespace slamscope
