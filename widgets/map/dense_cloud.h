#pragma once

#include "core/model/dense_report.h"
#include "widgets/map/mesh.h"
#include "widgets/map/placement.h"
#include "widgets/style/theme.h"

namespace slamscope {

/// The mesh of a semi-dense map, in its grey values. It is made anew only when it would differ.
class DenseCloud {
 public:
  /// More are too slow for software OpenGL, so a larger cloud is thinned out evenly.
  static constexpr std::size_t kMostPoints = 40'000;

  /// Takes the points whose uncertainty is at most `most_uncertainty`. False if the mesh stays as
  /// it was.
  bool update(const SharedTable<DenseReport::Cloud>& clouds, const Sim3& shown_from_run,
              float most_uncertainty);
  const Mesh& mesh() const { return mesh_; }

 private:
  SharedTable<DenseReport::Cloud> clouds_;
  Placement placement_;
  float most_uncertainty_ = 0;
  ThemeMode mode_ = ThemeMode::dark;
  Mesh mesh_;
};

/// The corners of a box around the bulk of a semi-dense map. Empty if it has no points.
std::vector<QVector3D> bulk_of(const DenseReport& report, const Sim3& shown_from_run);

}  // namespace slamscope
