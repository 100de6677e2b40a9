#pragma once

#include <QImage>
#include <vector>

#include "widgets/controls/canvas.h"

namespace slamscope {

/// One image or a pair, with zoom and pan. A pair is stacked or side by side, whichever shows it
/// larger, and its images move together.
class ImageView : public Canvas {
 public:
  struct Pane {
    QSize size;
    QImage image;  ///< Null if there is none.
    QString caption;
  };

  void fit();
  /// From an image's coordinates, in which (0, 0) is the centre of the first pixel.
  QTransform view_from_image(std::size_t pane = 0) const;

 protected:
  void set_panes(std::vector<Pane> panes);
  const std::vector<Pane>& panes() const { return panes_; }
  /// Without it, pixels stay sharp however little they are enlarged.
  void set_smooth(bool on) { smooth_ = on; }
  std::size_t pane_at(QPointF pointer) const;
  /// The part of the view that shows this image.
  QRectF area_of(std::size_t pane) const;

  /// A veil keeps thin marks readable on white.
  void paint_images(QPainter& painter, bool veiled) const;
  /// A line from a pixel of the first image to one of the second, if both are in view.
  void paint_link(QPainter& painter, QPointF first, QPointF second) const;
  void paint_captions(QPainter& painter) const;
  /// Light words on a dark plate, in a corner of an image.
  void paint_plate(QPainter& painter, std::size_t pane, Qt::Alignment corner,
                   const QString& text) const;

  void drag(QPointF step, const QMouseEvent& event) override;
  void zoom(QPointF pointer, double factor) override;
  void double_click() override { fit(); }

 private:
  QSizeF size_of(std::size_t pane) const { return panes_.at(pane).size.expandedTo({1, 1}); }
  bool stacked() const;
  /// A pane's share of the view.
  QRectF cell_of(std::size_t pane) const;
  QRectF whole_image(std::size_t pane) const;
  void pan(QPointF step, std::size_t pane);

  std::vector<Pane> panes_{Pane()};
  bool smooth_ = true;
  double zoom_ = 1;  ///< Relative to the whole image in view.
  QPointF shift_;    ///< Of the view's centre from the image's, in the image's pixels.
};

}  // namespace slamscope
