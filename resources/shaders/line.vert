#version 150 core
// A corner of the ribbon that stands for one segment. Core OpenGL has no wide or smooth lines.

in vec3 place;
in vec3 other;  // The segment's other end.
in vec4 tint;
in vec2 style;  // The width in pixels, signed by the ribbon's side; and -1 at the far end, else 1.

uniform mat4 clip_from_world;
uniform vec2 view_size;
uniform float pixel_ratio;

out vec4 color;
noperspective out float offset;
flat out float half_width;

// Where the segment from `end` to `towards` comes out in front of the near plane.
vec4 visible_end(vec4 end, vec4 towards) {
  float depth = end.z + end.w;
  float other_depth = towards.z + towards.w;
  return depth < 0.0 && other_depth > 0.0 ? mix(end, towards, depth / (depth - other_depth)) : end;
}

void main() {
  vec4 here = clip_from_world * vec4(place, 1.0);
  vec4 there = clip_from_world * vec4(other, 1.0);
  vec4 a = visible_end(here, there);
  vec4 b = visible_end(there, here);
  vec2 along = normalize((b.xy / b.w - a.xy / a.w) * view_size + 1e-9) * style.y;
  half_width = 0.5 * abs(style.x) * pixel_ratio;
  offset = sign(style.x) * (half_width + 0.5);
  vec2 shift = vec2(-along.y, along.x) * offset * 2.0 / view_size;
  gl_Position = a.w > 0.0 ? vec4(a.xy / a.w + shift, 0.0, 1.0) : vec4(0.0, 0.0, 2.0, 1.0);
  color = tint;
}
