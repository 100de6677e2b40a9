#pragma once

#include <QWidget>
#include <array>

#include "widgets/particles/particle_look.h"

namespace slamscope {

/// How many particles have each weight, after a frame's measurements. It is the colour scale too.
class WeightHistogram : public QWidget {
 public:
  WeightHistogram();

  void set_cloud(const ParticleReport* cloud);
  const std::array<int, kWeightLevels>& counts() const { return counts_; }

 protected:
  void paintEvent(QPaintEvent* event) override;

 private:
  std::array<int, kWeightLevels> counts_{};
};

}  // namespace slamscope
