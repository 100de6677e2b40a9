#pragma once

#include <gmock/gmock.h>

#include "cmake/precompiled_core.h"
