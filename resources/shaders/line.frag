#version 150 core

in vec4 color;
noperspective in float offset;
flat in float half_width;

out vec4 result;

void main() {
  result = vec4(color.rgb, color.a * clamp(half_width + 0.5 - abs(offset), 0.0, 1.0));
}
