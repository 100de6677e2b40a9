#include <fmt/core.h>
#include <gmock/gmock.h>

#include "core/io/calibration/calibration.h"
#include "core/io/open_recording.h"
#include "tests/core/io/pictures.h"
#include "tests/support/numeric.h"
#include "tests/support/refusal.h"
#include "tests/support/test_files.h"

namespace slamscope {
namespace {

namespace fs = std::filesystem;
using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

constexpr int kDriveFrames = 4;
constexpr std::string_view kLeftCamera = "P0: 40 0 15 0 0 40 8 0 0 0 1 0\n";

/// Cameras at x = 0, 0.5, −0.25 and 0.375.
std::string projections(std::string_view prefix) {
  std::string text;
  for (int camera = 0; const int shift : {0, -20, 10, -15}) {
    text += fmt::format("{}{}: 40 0 15 {} 0 40 8 0 0 0 1 0\n", prefix, camera++, shift);
  }
  return text;
}

/// Straight ahead, 2 m a frame.
std::string poses(int rows) {
  std::string text;
  for (int i = 0; i < rows; ++i) text += fmt::format("1 0 0 0 0 1 0 0 0 0 1 {}\n", 2 * i);
  return text;
}

Vec3 position_of(const Dataset& dataset, std::size_t camera) {
  return dataset.recording->rig().cameras.at(camera).body_from_camera.translation;
}

class KittiOdometry : public testing::Test {
 public:
  KittiOdometry() {
    write("calib.txt", projections("P") + "Tr: 0 -1 0 0 0 0 -1 0 1 0 0 0\n");
    write("times.txt", "0.000000e+00\n1.037000e-01\n2.074000e-01\n3.111000e-01\n");
    folder.write("dataset/poses/07.txt", poses(kDriveFrames));
    for (int i = 0; i < kDriveFrames; ++i) {
      for (const int camera : {0, 1, 2, 3})
        write_picture(image_file(i, camera), picture(i, camera));
    }
  }

  void write(const std::string& name, std::string_view text) const {
    folder.write("dataset/sequences/07/" + name, std::string(text));
  }
  fs::path image_file(int frame, int camera) const {
    return sequence / fmt::format("image_{}/{:06}.png", camera, frame);
  }
  Dataset open(const OpenOptions& options = {}) const { return open_recording(sequence, options); }
  std::string refusal() const {
    return refusal_of([&] { open(); });
  }

  ScratchFolder folder;
  fs::path sequence = folder.path() / "dataset/sequences/07";
  std::vector<Nanoseconds> times{0, 103'700'000, 207'400'000, 311'100'000};
};

TEST_F(KittiOdometry, OpensFromAnyOfItsFolders) {
  // The archive of calibrations brings every sequence's folder with it.
  for (const char* name : {"calib.txt", "times.txt"}) {
    folder.write(fmt::format("dataset/sequences/08/{}", name), read_bytes(sequence / name));
  }
  for (const char* under : {"", "dataset", "dataset/sequences", "dataset/sequences/07/"}) {
    const Dataset read = open_recording(folder.path() / under);
    EXPECT_EQ(read.name, "KITTI 07");
    EXPECT_THAT(texts_of(read.warnings), IsEmpty());
    EXPECT_EQ(read.recording->frame_times(), times);
    EXPECT_EQ(position_of(read, 0), Vec3::Zero());
    EXPECT_EQ(position_of(read, 1), Vec3(0.5, 0, 0));
    EXPECT_EQ(read.recording->rig().cameras[1].intrinsics.project({1, 1, 10}), Vec2(19, 12));
    EXPECT_TRUE(same(read.recording->image(2, 1), picture(2, 1)));
    EXPECT_EQ(read.truth.trajectory.at(3).time, times[3]);
  }
  EXPECT_FALSE(open_recording(folder.path() / "dataset/sequences/08").recording->has_images());
  write_picture(folder.path() / "dataset/sequences/08/image_0/000000.png", picture(0, 0));
  EXPECT_THAT(refusal_of([&] { open_recording(folder.path() / "dataset"); }),
              HasSubstr("give the folder of one: sequences/07, sequences/08"));
}

TEST_F(KittiOdometry, TheTruthHasZUpAndSetsOffAlongX) {
  const Se3 pose = open().truth.trajectory.at(3).world_from_body;
  EXPECT_TRUE(is_near(pose.translation, Vec3(6, 0, 0)));
  EXPECT_TRUE(is_near(pose.rotation * Vec3::UnitY(), -Vec3::UnitZ()));
  const fs::path upright = folder.write("mine.tum", "0 1 2 3 -0.5 0.5 -0.5 0.5\n");
  EXPECT_EQ(open({.truth = upright}).truth.trajectory.at(0).world_from_body.translation,
            Vec3(1, 2, 3));
}

TEST_F(KittiOdometry, TakesTheColourPairOrOneCameraWhenImagesLack) {
  fs::remove_all(sequence / "image_1");
  const Dataset colour = open();
  EXPECT_THAT(texts_of(colour.warnings), IsEmpty());
  EXPECT_EQ(position_of(colour, 0), Vec3(-0.25, 0, 0));
  EXPECT_EQ(position_of(colour, 1), Vec3(0.375, 0, 0));
  EXPECT_TRUE(same(colour.recording->image(1, 1), picture(1, 3)));

  fs::remove_all(sequence / "image_3");
  const Dataset alone = open();
  EXPECT_THAT(texts_of(alone.warnings),
              ElementsAre(AllOf(HasSubstr("image_1"), HasSubstr("one camera"))));
  EXPECT_EQ(alone.recording->rig().cameras.size(), 1);
  EXPECT_TRUE(same(alone.recording->image(1, 0), picture(1, 0)));
}

TEST_F(KittiOdometry, AbsentImagesShiftNeitherTimesNorTruth) {
  fs::remove(image_file(1, 0));
  fs::remove(image_file(2, 1));
  const Dataset read = open();
  ASSERT_THAT(texts_of(read.warnings), ElementsAre(HasSubstr("1 of the 4 frames have no image"),
                                                   HasSubstr("1 of 3 frames have no right image")));
  EXPECT_EQ(read.warnings[0].time, times[1]);
  EXPECT_THAT(read.recording->frame_times(), ElementsAre(0, times[2], times[3]));
  EXPECT_THROW(read.recording->image(1, 1), InputError);
  EXPECT_TRUE(same(read.recording->image(2, 1), picture(3, 1)));
  EXPECT_TRUE(is_near(pose_at(read.truth.trajectory, times[2])->translation, Vec3(4, 0, 0)));
}

TEST_F(KittiOdometry, AnExcerptKeepsItsImagesNumbers) {
  fs::remove(image_file(0, 0));
  write("times.txt", "0.1\n0.2\n0.3\n");
  folder.write("dataset/poses/07.txt", poses(3));
  const Dataset read = open();
  EXPECT_THAT(texts_of(read.warnings), IsEmpty());
  EXPECT_TRUE(same(read.recording->image(0, 0), picture(1, 0)));
  EXPECT_EQ(read.truth.trajectory.size(), 3);
}

TEST_F(KittiOdometry, FlawedTimesStayWithTheirFrames) {
  write("times.txt", "\xEF\xBB\xBFtime\r\n0\r\n0,1037\r\n0,2074\r\n0,3111");
  EXPECT_EQ(open().recording->frame_times(), times);
  write("times.txt", "0\n0.1037\n0.1037\n0.3111\n0.2074\n");
  EXPECT_EQ(open().recording->frame_times(), times);
  for (const char* text : {"0\nnan\n0.2074\n0.3111\n", "0\n\n0.2074\n0.3111\n"}) {
    write("times.txt", text);
    const Dataset read = open();
    EXPECT_THAT(texts_of(read.warnings), testing::Contains(HasSubstr("have no time")));
    EXPECT_EQ(read.recording->frame_times().at(1), times[2]);
    EXPECT_TRUE(same(read.recording->image(1, 0), picture(2, 0)));
  }
  write("times.txt", "0,a\n0.1037,b\n0.2074,c\n0.3111,d\n");
  EXPECT_EQ(open().recording->frame_times(), times);
  write("times.txt", "0 0\n1 0.1037\n2 0.2074\n3 0.3111\n");
  EXPECT_THAT(refusal(), HasSubstr("times.txt:1: expected one time on each line"));
  write("times.txt", "0\n0\n0\n0\n");
  EXPECT_THAT(refusal(), HasSubstr("rounded"));
  fs::remove(sequence / "times.txt");
  EXPECT_THAT(texts_of(open().warnings), ElementsAre(HasSubstr("10 Hz")));
}

TEST_F(KittiOdometry, ReadsCalibrationsAsTheyAreSaved) {
  for (const std::string& text :
       {"# Rig\r\n" + std::string(kLeftCamera) + "P1:;40;0;15;-2,0e1;0;40;8;0;0;0;1;0;;\r\n",
        std::string(kLeftCamera) + "P1:40,0,15,-20.0,0,40,8,0,0,0,1,0",
        std::string(kLeftCamera.substr(4)) + "40\t0\t15\t-20\t0\t40\t8\t0\t0\t0\t1\t0\n"}) {
    write("calib.txt", text);
    EXPECT_EQ(position_of(open(), 1), Vec3(0.5, 0, 0)) << text;
  }
  const auto elsewhere = read_camera_calibration(sequence / "calib.txt");
  EXPECT_EQ(first_from_second(elsewhere.at(0), elsewhere.at(1))->translation, Vec3(0.5, 0, 0));

  const fs::path chain = folder.write(
      "chain.yaml",
      "cam0: {intrinsics: [50, 50, 15, 8]}\n"
      "cam1: {intrinsics: [50, 50, 15, 8], T_cn_cnm1: [1,0,0,-0.25, 0,1,0,0, 0,0,1,0]}\n");
  EXPECT_EQ(position_of(open({.calibration = chain}), 1), Vec3(0.25, 0, 0));
}

TEST_F(KittiOdometry, WithoutAUsableRightCalibrationOneCameraIsLeft) {
  for (const auto& [right, cause] : std::map<std::string, std::string>{
           {"", "has no P1"}, {"P1: 40 0 15 0 0 40 8 0 0 0 1 0", "to the right"}}) {
    write("calib.txt", std::string(kLeftCamera) + right);
    const Dataset read = open();
    EXPECT_THAT(texts_of(read.warnings), ElementsAre(HasSubstr(cause)));
    EXPECT_EQ(read.recording->rig().cameras.size(), 1);
  }
}

TEST_F(KittiOdometry, RefusesWithFileLineAndCause) {
  for (const auto& [right, cause] : std::map<std::string, std::string>{
           {"P1: 40 0 15 -20 0 40", "calib.txt:2: P1: expected 12 numbers, found 6"},
           {"P1: 40 0 15 -2O 0 40 8 0 0 0 1 0", "calib.txt:2: P1: \"-2O\" is not a number"},
           {"P1: 1.3 0 0.5 -0.6 0 2.4 0.5 0 0 0 1 0", "normalised"},
           {"P1: 40 0 0 0 40 0 15 8 1 -20 0 0", "row by row"},
           {"P0: 41 0 15 0 0 40 8 0 0 0 1 0", "line 2 gives it other values"}}) {
    write("calib.txt", std::string(kLeftCamera) + right);
    EXPECT_THAT(refusal(), HasSubstr(cause));
  }
  fs::remove(sequence / "calib.txt");
  EXPECT_THAT(refusal(), HasSubstr("--calibration"));
  EXPECT_EQ(open({.truth_only = true}).truth.trajectory.size(), kDriveFrames);
}

class KittiRaw : public testing::Test {
 public:
  KittiRaw() {
    folder.write("2011_09_26/calib_cam_to_cam.txt",
                 "calib_time: 09-Jan-2012 13:57:47\nS_rect_00: 3.1e+01 1.7e+01\n"
                 "R_rect_00: 0.8 0 0.6 0 1 0 -0.6 0 0.8\n" +
                     projections("P_rect_0"));
    folder.write("2011_09_26/calib_velo_to_cam.txt", "R: 0 -1 0 0 0 -1 1 0 0\nT: 0 0 -1\n");
    folder.write("2011_09_26/calib_imu_to_velo.txt", "R: 1 0 0 0 1 0 0 0 1\nT: -1 0 0\n");
    std::string stamps;
    for (int i = 0; i < kDriveFrames; ++i) {
      stamps += fmt::format("2011-09-26 23:59:5{}.967790593\n", i);
      for (const int camera : {0, 1}) {
        write_picture(drive / fmt::format("image_0{}/data/{:010}.png", camera, i),
                      picture(i, camera));
      }
    }
    write("image_00/timestamps.txt", stamps);
    write("poses.txt", poses(kDriveFrames));
  }

  void write(const std::string& name, const std::string& text) const {
    folder.write("2011_09_26/2011_09_26_drive_0001_sync/" + name, text);
  }

  ScratchFolder folder;
  fs::path drive = folder.path() / "2011_09_26/2011_09_26_drive_0001_sync";
};

TEST_F(KittiRaw, OpensFromRootDateOrDriveWithExactTimes) {
  for (const fs::path& path : {folder.path(), drive.parent_path(), drive}) {
    const Dataset read = open_recording(path);
    EXPECT_EQ(read.format, "KITTI raw");
    EXPECT_THAT(texts_of(read.warnings), IsEmpty());
    EXPECT_EQ(read.recording->frame_times().at(1), 1'317'081'591'967'790'593);
    EXPECT_EQ(position_of(read, 1), Vec3(0.5, 0, 0));
    EXPECT_TRUE(same(read.recording->image(3, 1), picture(3, 1)));
    EXPECT_TRUE(is_near(read.truth.trajectory.at(2).world_from_body.translation, Vec3(4, 0, 0)));
  }
  write("image_00/timestamps.txt", "26/09/2011 23:59\n26/09/2011 23:59\n");
  EXPECT_THAT(refusal_of([&] { open_recording(drive); }), HasSubstr("timestamps.txt"));
}

TEST_F(KittiRaw, OxtsIsMovedIntoTheRectifiedCamera) {
  // At 60° north, facing east: at rest, 0.0001° east and north and 1 m up, then turned left.
  write("oxts/data/0000000000.txt", "60 8 100 0 0 0 1 2 3\n");
  write("oxts/data/0000000001.txt", "60.0001 8.0001 101 0 0 0 1 2 3\n");
  write("oxts/data/0000000002.txt", "60 8 100 0 0 1.5707963268 1 2 3\n");
  const Dataset read = open_recording(drive);
  EXPECT_THAT(texts_of(read.warnings), ElementsAre(HasSubstr("1 of 4 frames have no position")));
  const Trajectory& truth = read.truth.trajectory;
  ASSERT_EQ(truth.size(), 3);
  EXPECT_TRUE(is_near(truth[0].world_from_body * Vec3(0, 1, 2), Vec3(2, 0, -1)));
  // The camera is 2 m ahead of the IMU, and rectified it looks to the left by asin(0.6).
  const So3 world_from_map = So3::about_z(-std::asin(0.6));
  EXPECT_TRUE(
      is_near(truth[1].world_from_body.translation, world_from_map * Vec3(5.566, 11.132, 1), 1e-4));
  EXPECT_TRUE(is_near(truth[2].world_from_body.translation, world_from_map * Vec3(-2, 2, 0)));

  fs::remove(drive.parent_path() / "calib_imu_to_velo.txt");
  const Dataset fallen_back = open_recording(drive);
  EXPECT_THAT(texts_of(fallen_back.warnings), ElementsAre(HasSubstr("calib_imu_to_velo.txt")));
  EXPECT_EQ(fallen_back.truth.trajectory.size(), kDriveFrames);
}

TEST_F(KittiRaw, OxtsBecomesTheImuAndTheBodyWhenChosen) {
  const OpenOptions chosen{.supplements = {.imu = drive / "oxts"}};
  for (int i = 0; i < kDriveFrames; ++i) {
    write(fmt::format("oxts/data/{:010}.txt", i),
          fmt::format("60 8 100 0 0 0 0 0 0 0 0 0.{} 0.2 9.8 7 7 7 0.01 0.02 0.03 7 7 7\n", i));
  }
  EXPECT_FALSE(open_recording(drive).recording->rig().imu);
  EXPECT_THAT(refusal_of([&] { open_recording(drive, chosen); }), HasSubstr("timestamps.txt"));

  write("oxts/timestamps.txt", read_bytes(drive / "image_00/timestamps.txt"));
  const Dataset read = open_recording(drive, chosen);
  ASSERT_EQ(read.recording->imu().size(), kDriveFrames);
  EXPECT_EQ(read.recording->imu()[2].accel, Vec3(0.2, 0.2, 9.8));
  EXPECT_EQ(read.recording->imu()[2].gyro, Vec3(0.01, 0.02, 0.03));
  EXPECT_NEAR(read.recording->rig().imu->rate_hz, 1, 1e-9);
  EXPECT_TRUE(is_near(position_of(read, 0), Vec3(2, 0, 0)));
  EXPECT_TRUE(
      is_near(read.truth.trajectory.at(0).world_from_body.rotation * Vec3::UnitZ(), Vec3::UnitZ()));

  write("oxts/data/0000000001.txt", "60 8 100 0 0 0 1 2 3\n");
  EXPECT_THAT(refusal_of([&] { open_recording(drive, chosen); }), HasSubstr("0000000001.txt:1"));
}

TEST_F(KittiRaw, ImagesOfAnotherSizeAreRefused) {
  write_picture(drive / "image_00/data/0000000000.png", picture(0, 0, {40, 20}));
  EXPECT_THAT(refusal_of([&] { open_recording(drive); }),
              AllOf(HasSubstr("31x17"), HasSubstr("40x20")));
}

TEST(RealKitti, OpensBothLayouts) {
  for (const auto& [name, frames] :
       {std::pair("kitti-raw", 108), std::pair("kitti-odometry", 51)}) {
    const auto path = test_data(name);
    if (!path) GTEST_SKIP() << "no real recordings";
    const Dataset read = open_recording(*path);
    EXPECT_THAT(texts_of(read.warnings), IsEmpty());
    EXPECT_EQ(read.recording->frame_count(), frames);
    EXPECT_EQ(read.truth.trajectory.size(), frames);
    EXPECT_NEAR(position_of(read, 1).x(), 0.5372, 1e-4);
    EXPECT_FALSE(read.recording->image(frames - 1, 1).empty());
    EXPECT_LT(std::abs(read.truth.trajectory.back().world_from_body.translation.z()), 3);
  }
}

}  // namespace
}  // namespace slamscope
