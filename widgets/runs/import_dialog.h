#pragma once

#include <filesystem>
#include <vector>

class QWidget;

namespace slamscope {

class Workspace;

/// Asks for trajectory files, then as below.
void ask_to_import(QWidget& window, Workspace& workspace);

/// Asks how the poses in these files are meant, and adds a run for each.
void offer_import(QWidget& window, Workspace& workspace,
                  const std::vector<std::filesystem::path>& files);

}  // namespace slamscope
