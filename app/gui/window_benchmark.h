#pragma once

namespace slamscope {

class MainWindow;
struct Opened;

/// Shows `opened` in the window, works it as a user would, and prints how quickly it answers.
void benchmark_window(MainWindow& window, const Opened& opened);

}  // namespace slamscope
