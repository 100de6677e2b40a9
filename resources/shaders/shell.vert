#version 150 core

in vec3 place;
in vec3 other;  // The surface's normal.
in vec4 tint;

uniform mat4 clip_from_world;
uniform vec3 eye;

out vec4 color;

void main() {
  gl_Position = clip_from_world * vec4(place, 1.0);
  // Denser towards the outline, like a bubble: the shape shows, and so does what is behind it.
  float facing = abs(dot(normalize(other), normalize(eye - place)));
  color = vec4(tint.rgb, tint.a * (1.0 - 0.7 * facing));
}
