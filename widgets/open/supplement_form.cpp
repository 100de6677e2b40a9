#include "widgets/open/supplement_form.h"

#include <QComboBox>
#include <QFormLayout>
#include <QLabel>
#include <QLineEdit>

#include "widgets/controls/card.h"
#include "widgets/open/finding.h"
#include "widgets/open/path_field.h"
#include "widgets/style/text.h"

namespace slamscope {
namespace {

QString label_of(const std::string& role) {
  if (role == "imu") return "IMU";
  return role == "right" ? "Right camera" : capitalised(to_qt(role));
}

/// Whether the input cannot be opened until the user has chosen this role's topic.
bool is_in_doubt(const TopicRole& role, const Finding& found) {
  return found.survey.is_incomplete && (role.name == "camera" || role.name == "imu") &&
         found.survey.obstacle.find("--topic " + role.name) != std::string::npos;
}

}  // namespace

SupplementForm::SupplementForm(RunRequest& request)
    : request_(&request),
      form_(new QFormLayout(this)),
      topics_title_(make_label("Topics", "title")),
      files_title_(make_label("Files", "title")),
      rate_(new QLineEdit) {
  form_->setContentsMargins(0, 0, 0, 0);
  form_->setVerticalSpacing(5);
  form_->addRow(topics_title_);
  for (const std::string_view role : kTopicRoles) add_role(std::string(role));
  form_->addRow(files_title_);
  Supplements& more = request.supplements;
  add_file("Calibration", request.calibration, Need::recording, "calibration",
           "The camera's: an EuRoC, Kalibr, OpenCV, ROS or KITTI file");
  add_file("Ground truth", request.truth, Need::recording, {}, "A TUM, KITTI or EuRoC trajectory");
  add_file("IMU table", more.imu, Need::imu, "IMU", "A table of IMU samples");
  add_file("IMU calibration", more.imu_calibration, Need::imu, "IMU calibration",
           "The IMU's noise and units");
  add_file("Poses", request.poses, Need::any, {},
           "Another system's trajectory of the first camera, for fusion");
  add_file("Times", more.times, Need::times, "times", "The time of each frame");
  rate_->setObjectName("Rate");
  rate_->setPlaceholderText("frames a second");
  rate_->setToolTip("In place of times, if the frames are regular");
  connect(rate_, &QLineEdit::textEdited, this, &SupplementForm::set_rate);
  form_->addRow(make_label("Rate", "muted"), rate_);
}

void SupplementForm::add_file(const QString& label, std::filesystem::path& path, Need need,
                              const std::string& source_name, const QString& help) {
  auto* field = new PathField(label, help, false);
  field->line().setToolTip(help);
  field->on_edited = [this, &path](const std::string& text) {
    path = text;
    if (&path == &request_->supplements.times && !text.empty()) {
      rate_->clear();
      set_rate({});
    }
    on_changed();
  };
  form_->addRow(make_label(label, "muted"), field);
  files_.push_back({&path, need, source_name, field});
}

void SupplementForm::add_role(const std::string& role) {
  auto* box = new QComboBox;
  box->setObjectName(to_qt(role) + " topic");
  box->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
  connect(box, &QComboBox::activated, this, [this, box, role] {
    std::map<std::string, std::string>& topics = request_->supplements.topics;
    topics[role] = box->currentData().toByteArray().toStdString();
    if (topics[role].empty()) topics.erase(role);
    on_changed();
  });
  form_->addRow(make_label(label_of(role), "muted"), box);
  roles_[role] = box;
}

void SupplementForm::set_rate(const QString& text) {
  Supplements& more = request_->supplements;
  mistake_.clear();
  more.rate_hz.reset();
  if (!text.trimmed().isEmpty()) {
    more.times.clear();
    files_.back().field->line().clear();
    try {
      more.set_rate(text.trimmed().toStdString());
    } catch (const InputError& error) {
      more.rate_hz.reset();
      mistake_ = error.what();
    }
  }
  restyle(*rate_, "invalid", !mistake_.empty());
  on_changed();
}

void SupplementForm::show_request() {
  for (int row = 0; row < form_->rowCount(); ++row) form_->setRowVisible(row, false);
  for (const File& file : files_) file.field->line().setText(to_qt(file.path->string()));
  const std::optional<double> rate = request_->supplements.rate_hz;
  rate_->setText(rate ? QString::number(*rate, 'g', 10) : QString());
  mistake_.clear();
  restyle(*rate_, "invalid", false);
}

void SupplementForm::show_role(const TopicRole& role, const Finding& found) {
  QComboBox& box = *roles_.at(role.name);
  const auto given = request_->supplements.topics.find(role.name);
  const bool is_given = given != request_->supplements.topics.end();
  const bool in_doubt = is_in_doubt(role, found);
  QString automatic = "Automatic";
  if (!is_given) automatic += ": " + (role.chosen.empty() ? "none" : to_qt(role.chosen));
  box.clear();
  const auto add = [&box](const QString& text, std::string_view topic) {
    box.addItem(text, QByteArray::fromStdString(std::string(topic)));
    box.setItemData(box.count() - 1, tooltip(text), Qt::ToolTipRole);
  };
  add(in_doubt ? "Choose…" : automatic, {});
  for (const std::string& topic : role.candidates) add(to_qt(topic), topic);
  add("None", kNoTopic);
  if (is_given) {
    const QByteArray topic = QByteArray::fromStdString(given->second);
    if (box.findData(topic) < 0) add(to_qt(given->second), given->second);
    box.setCurrentIndex(box.findData(topic));
  }
  // A file takes the topic's place.
  box.setDisabled((role.name == "truth" && !found.input.truth.empty()) ||
                  (role.name == "imu" && !found.input.supplements.imu.empty()));
  restyle(box, "invalid", in_doubt);
  if (!is_given && role.candidates.empty()) return;
  form_->setRowVisible(topics_title_, true);
  form_->setRowVisible(&box, true);
}

void SupplementForm::show_finding(const Finding& found) {
  if (!found.is_surveyed) return;
  const auto& [notes, dataset, obstacle, is_incomplete] = found.survey;
  for (const TopicRole& role : notes.roles) show_role(role, found);
  for (const auto& [role, topic] : request_->supplements.topics) {
    if (notes.roles.empty() && !form_->isRowVisible(roles_.at(role))) show_role({role}, found);
  }

  // Rows are only ever added, since a file that cannot be read hides what the format is.
  const bool is_euroc = dataset && (dataset->format == "EuRoC" || dataset->format == "TUM-VI");
  const std::map<Need, bool> taken{
      {Need::any, true},
      {Need::recording, !found.input.is_simulation()},
      {Need::imu, is_euroc || notes.takes_times || !notes.roles.empty()},
      {Need::times, notes.takes_times}};
  form_->setRowVisible(files_title_, true);
  for (const File& file : files_) {
    if (taken.at(file.need) || !file.path->empty()) form_->setRowVisible(file.field, true);
    QString own;
    for (const auto& [what, source] : notes.sources) {
      if (what == file.source_name) own = to_qt(source.filename().string());
    }
    const bool has_own =
        dataset &&
        ((file.path == &request_->truth && !dataset->truth.trajectory.empty()) ||
         (file.path == &request_->supplements.imu && !dataset->recording->imu().empty()));
    if (own.isEmpty() && has_own && file.path->empty()) own = "the recording's own";
    const bool is_needed = file.path == &request_->calibration && is_incomplete &&
                           obstacle.find("--calibration") != std::string::npos;
    const bool is_refused = !file.path->empty() && obstacle.starts_with(file.path->string() + ':');
    file.field->line().setPlaceholderText(is_needed ? "needed" : own);
    restyle(file.field->line(), "invalid", is_needed || is_refused);
  }
  if (notes.takes_times || !rate_->text().isEmpty()) form_->setRowVisible(rate_, true);
}

}  // namespace slamscope
