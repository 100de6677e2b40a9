#include "widgets/style/scale.h"

#include <QPointer>
#include <vector>

#include "widgets/style/theme.h"

namespace slamscope {
namespace {

double current_scale = 1;

struct Follower {
  QPointer<QObject> owner;
  std::function<void()> resize;
};

std::vector<Follower>& followers() {
  static std::vector<Follower> all;
  std::erase_if(all, [](const Follower& follower) { return follower.owner.isNull(); });
  return all;
}

}  // namespace

double type_scale() { return current_scale; }

void use_type_scale(double scale) { current_scale = scale; }

void apply_type_scale(double scale) {
  if (scale == current_scale) return;
  current_scale = scale;
  apply_theme(theme().mode);
  for (const Follower& follower : std::vector(followers())) {
    if (follower.owner) follower.resize();
  }
}

int scaled(int pixels) { return qRound(pixels * current_scale); }

double stroke(double width) { return current_scale > 1 ? 1.4 * current_scale * width : width; }

void follow_scale(QObject* owner, const std::function<void()>& resize) {
  followers().push_back({owner, resize});
  resize();
}

}  // namespace slamscope
