#pragma once

// What most sources read. It only saves time: each source still includes all that it uses.

#include <algorithm>
#include <deque>
#include <filesystem>
#include <functional>
#include <map>
#include <mutex>
#include <numeric>
#include <set>
#include <span>

#include <Eigen/LU>
#include <fmt/format.h>
#include <opencv2/core.hpp>

#include "core/model/dataset.h"
#include "core/model/estimator.h"
#include "core/model/input_error.h"
#include "core/model/parameter_binder.h"
