#version 150 core

in vec3 place;
in vec4 tint;
in vec2 style;  // The diameter in pixels, and the shape: disc, ring or cross.

uniform mat4 clip_from_world;
uniform float pixel_ratio;

out vec4 color;
flat out float radius;
flat out float shape;

void main() {
  gl_Position = clip_from_world * vec4(place, 1.0);
  radius = 0.5 * style.x * pixel_ratio;
  gl_PointSize = 2.0 * radius + 2.0;
  shape = style.y;
  color = tint;
}
