#pragma once

#include <functional>

class QObject;

// Presentation mode enlarges type and lines. Sizes in the code are those without it.

namespace slamscope {

/// How much larger than usual type is drawn.
double type_scale();
/// Changes what the functions here give, and nothing on the screen.
void use_type_scale(double scale);
/// Gives every widget the new size.
void apply_type_scale(double scale);

/// A length that holds text.
int scaled(int pixels);
/// The width of a line. It grows faster than type, since a projector washes thin lines out.
double stroke(double width);

/// Calls `resize` now, and after each apply_type_scale for as long as `owner` lives.
void follow_scale(QObject* owner, const std::function<void()>& resize);

}  // namespace slamscope
