#include <cmath>

#include "core/simulation/painting/paint.h"
#include "core/simulation/worlds/world.h"

namespace slamscope {
namespace {

constexpr double kLeftFronts = kLeftKerb + 2.7;
constexpr double kRightFronts = kRightKerb - 2.8;
constexpr double kMostSetback = 3;
constexpr double kBuildingDepth = 12;

/// Lays out one side of the block at a time, in a frame with x along the route and y to its left.
class StreetBuilder {
 public:
  StreetBuilder(const Flight& drive, Random random)
      : drive_(&drive), half_(drive.route().value().half_side()), random_(random) {}

  World build(bool traffic) && {
    for (int side = 0; side < 4; ++side) {
      const So3 turn = So3::about_z(side * 90 * kDegree);
      world_from_side_ = {turn, turn * Vec3(0, -half_, 0)};
      add_road();
      add_buildings(half_ - kLeftFronts, kLeftFronts, 1);
      add_buildings(half_ - kRightFronts + kMostSetback, kRightFronts, -1);
      for (const double offset : {kLeftKerb - 1.2, kRightKerb + 1.2}) add_parked_cars(offset);
    }
    if (traffic) add_traffic();
    return {Scene(std::move(faces_), -0.1, std::move(movers_)), paint_face, /*landmark_reach=*/70};
  }

 private:
  Box placed(const Vec3& centre, const Vec3& half_size, Material material) const {
    return {world_from_side_ * centre, half_size, world_from_side_.rotation.matrix(), material};
  }

  void add_face(const Box& box, int axis, double side, double landmark_density,
                std::optional<std::size_t> mover = {}) {
    Face& face = faces_.emplace_back(face_of(box, axis, side));
    face.landmark_density = landmark_density;
    face.mover = mover;
  }

  /// Up to and with the junction at the side's end.
  void add_road() {
    const auto add = [&](double from, double to, Material material) {
      add_face(placed({(from + to) / 2, (kLeftRoadEdge + kRightRoadEdge) / 2, -1},
                      {(to - from) / 2, (kLeftRoadEdge - kRightRoadEdge) / 2, 1}, material),
               2, 1, 0.25);
    };
    const double end = half_ - kLeftRoadEdge;
    const int pieces = static_cast<int>(std::ceil(end / 12));
    const double step = 2 * end / pieces;
    for (int i = 0; i < pieces; ++i) add(i * step - end, (i + 1) * step - end, Material::road);
    add(end, half_ - kRightRoadEdge, Material::junction);
  }

  /// A terrace from −`end` to `end`. `away` is the direction along y that leads from the road.
  void add_buildings(double end, double fronts, double away) {
    for (double from = -end; from < end;) {
      double to = from + random_.uniform(12, 26);
      if (to > end - 8) to = end;
      const double half_height = random_.uniform(3.5, 8);
      const double front = fronts + away * random_.uniform(0.1, kMostSetback);
      const Box box = placed({(from + to) / 2, front + away * kBuildingDepth / 2, half_height},
                             {(to - from) / 2, kBuildingDepth / 2, half_height}, Material::facade);
      add_face(box, 1, -away, 1);
      // The neighbours hide most of these, but at a corner they face the next street.
      add_face(box, 0, -1, from == -end ? 1 : 0.3);
      add_face(box, 0, 1, to == end ? 1 : 0.3);
      add_face(box, 1, away, 0);
      add_face({box.centre, box.half_size, box.axes, Material::earth}, 2, 1, 0);
      from = to;
    }
  }

  void add_car(const Se3& pose, std::optional<std::size_t> mover) {
    const double half_length = random_.uniform(1.9, 2.4);
    const double half_cabin = random_.uniform(0.25, 0.35);
    const Mat3 axes = pose.rotation.matrix();
    for (const Box& box :
         {Box{pose * Vec3(0, 0, 0.45), {half_length, 0.88, 0.45}, axes, Material::car_body},
          Box{pose * Vec3(-0.3, 0, 0.9 + half_cabin),
              {0.6 * half_length, 0.8, half_cabin},
              axes,
              Material::car_cabin}}) {
      for (const double side : {-1, 1}) {
        add_face(box, 0, side, mover ? 30 : 8, mover);
        add_face(box, 1, side, mover ? 8 : 3, mover);
      }
      add_face(box, 2, 1, 0, mover);
    }
  }

  void add_parked_cars(double offset) {
    constexpr double kBay = 6.5;
    const double end = half_ - 26;  // Clear of the corners.
    for (int bay = 0; bay * kBay < 2 * end; ++bay) {
      if (random_.uniform() > 0.22) continue;
      add_car(world_from_side_ * Se3{So3(), {bay * kBay - end, offset, 0}}, std::nullopt);
    }
  }

  /// `distance` gives the car's place along the route, by the time.
  void add_moving_car(bool oncoming, const std::function<double(double)>& distance) {
    add_car({So3::about_z(oncoming ? 180 * kDegree : 0), {0, oncoming ? kLaneWidth : 0, 0}},
            movers_.size());
    movers_.emplace_back([route = *drive_->route(), distance](double seconds) {
      const BlockRoute::Place place = route.at(distance(seconds));
      return Se3{So3::about_z(place.heading), place.position};
    });
  }

  void add_traffic() {
    constexpr double kOncomingSpeed = 9;
    const double lap = drive_->route()->length();
    const int oncoming = static_cast<int>(lap / 110);
    for (int i = 0; i < oncoming; ++i) {
      const double start = (i + random_.uniform(0.2, 0.8)) * lap / oncoming;
      add_moving_car(true, [start](double seconds) { return start - kOncomingSpeed * seconds; });
    }
    // They keep pace, but gain and lose ground, so that they stand still in no frame of reference.
    for (const double gap : {17, 45}) {
      const double phase = random_.uniform(0, 360 * kDegree);
      add_moving_car(false, [drive = *drive_, gap, phase](double seconds) {
        const double driven = drive.distance_driven(seconds);
        return driven + gap + 8 * std::sin(driven / 45 + phase);
      });
    }
  }

  const Flight* drive_;
  double half_;
  Random random_;
  Se3 world_from_side_;
  std::vector<Face> faces_;
  std::vector<Mover> movers_;
};

}  // namespace

World build_street(const Flight& drive, bool traffic, Random random) {
  return StreetBuilder(drive, random).build(traffic);
}

}  // namespace slamscope
