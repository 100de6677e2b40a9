#include "widgets/workspace/view_settings.h"

#include <QStringList>
#include <cmath>
#include <limits>

namespace slamscope {

std::string text_of(const ViewSettings& view, const std::string& key) {
  const auto found = view.find(key);
  return found == view.end() ? "" : found->second;
}

std::optional<std::vector<double>> numbers_of(const ViewSettings& view, const std::string& key,
                                              std::size_t count) {
  std::vector<double> numbers;
  const QString text = QString::fromStdString(text_of(view, key));
  for (const QString& word : text.split(' ', Qt::SkipEmptyParts)) {
    bool read = false;
    numbers.push_back(word.toDouble(&read));
    if (!read || !std::isfinite(numbers.back())) return std::nullopt;
  }
  return numbers.size() == count ? std::optional(numbers) : std::nullopt;
}

std::optional<std::vector<int>> whole_numbers_of(const ViewSettings& view, const std::string& key,
                                                 std::size_t count) {
  const auto numbers = numbers_of(view, key, count);
  if (!numbers) return std::nullopt;
  std::vector<int> whole;
  for (const double number : *numbers) {
    if (number < 0 || number > std::numeric_limits<int>::max() || number != std::floor(number)) {
      return std::nullopt;
    }
    whole.push_back(static_cast<int>(number));
  }
  return whole;
}

std::string numbers_text(const std::vector<double>& numbers) {
  QStringList words;
  for (const double number : numbers) words << QString::number(number, 'g', 9);
  return words.join(' ').toStdString();
}

}  // namespace slamscope
