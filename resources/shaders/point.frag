#version 150 core

in vec4 color;
flat in float radius;
flat in float shape;

uniform float pixel_ratio;

out vec4 result;

void main() {
  vec2 pixel = (gl_PointCoord - 0.5) * (2.0 * radius + 2.0);
  float inside = radius - length(pixel);
  if (shape > 1.5) {
    inside = min(inside, pixel_ratio - abs(abs(pixel.x) - abs(pixel.y)));
  } else if (shape > 0.5) {
    inside = min(inside, 1.4 * pixel_ratio - inside);
  }
  result = vec4(color.rgb, color.a * clamp(inside + 0.5, 0.0, 1.0));
}
