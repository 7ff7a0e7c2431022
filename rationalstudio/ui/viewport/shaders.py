"""The shader programs, in GLSL 1.20, which every driver from OpenGL 2.1 on accepts."""

import ctypes
from collections.abc import Callable
from typing import Any

import numpy as np

from .gl import GL, clear_errors

#: The vertex attributes, by location: their names, sizes and offsets within `Mesh.vertices`.
ATTRIBUTES = (("position", 3, 0), ("slopes", 2, 3), ("cell", 3, 5))

_SURFACE_VERTEX = """
uniform mat4 matrix;
uniform mat3 turn;
uniform float stretch, reach;
attribute vec3 position;
attribute vec2 slopes;
attribute vec3 cell;
varying vec3 place;
varying vec2 light;
varying float height;
void main() {
    gl_Position = matrix * vec4(position.xy, clamp(position.z, -reach, reach), 1.0);
    vec3 facing = turn * normalize(vec3(-slopes * stretch, 1.0));
    facing *= facing.z < -0.2 ? -1.0 : 1.0;
    light.x = 0.52 + 0.36 * max(dot(facing, vec3(-0.42, 0.62, 0.66)), 0.0) + 0.2 * facing.z;
    light.y = 0.1 * pow(max(dot(facing, vec3(-0.23, 0.34, 0.91)), 0.0), 32.0);
    place = cell;
    height = position.z;
}
"""
_SURFACE_FRAGMENT = """
uniform sampler2D colours, marks;
uniform vec2 marks_size, tones;
uniform vec3 hermite, unproven, selected, veil;
uniform vec4 shown;
uniform float pixel, grid, reach, quiet;
varying vec3 place;
varying vec2 light;
varying float height;

float stripes(float along, float share) {
    return 1.0 - smoothstep(share - 0.12, share + 0.12, abs(fract(along / (10.0 * pixel)) - 0.5) * 2.0);
}

void main() {
    vec2 rate = fwidth(place.xy) * pixel + 1e-9;
    if (place.z < 0.9999) discard;
    float bits = texture2D(marks, (floor(place.xy) + 0.5) / marks_size).r;
    vec4 mark = mod(floor(floor(bits * 255.0 + 0.5) / vec4(1.0, 2.0, 8.0, 16.0)), 2.0) * shown;
    vec2 rim = abs(fract(place.xy + 0.5) - 0.5) / rate;
    vec2 roomy = 1.0 - smoothstep(0.1, 0.3, rate);
    vec2 thin = (1.0 - smoothstep(0.2, 1.1, rim)) * roomy, thick = (1.0 - smoothstep(0.6, 1.6, rim)) * roomy;
    float border = max(thick.x, thick.y);

    vec3 colour = texture2D(colours, vec2((height * tones.x + tones.y) * 0.996 + 0.002, 0.5)).rgb;
    float beyond = step(reach + 1e-4, abs(height));
    colour = mix(mix(colour, veil, 0.72 * mark.w), veil, beyond);
    float rising = gl_FragCoord.x - gl_FragCoord.y, falling = gl_FragCoord.x + gl_FragCoord.y;
    float dots = 1.0 - smoothstep(0.08, 0.2, length(fract(vec2(rising, falling) / (10.0 * pixel) + 0.5) - 0.5));
    colour = mix(colour, vec3(0.35), mark.w * dots);
    float bright = dot(colour, vec3(0.3, 0.6, 0.1));
    vec3 ink = bright > 0.22 ? vec3(0.0) : vec3(0.8);
    colour = mix(colour, ink, 0.4 * grid * max(thin.x, thin.y));
    // A cell too small to show stripes is marked by colour alone, at full strength.
    float tiny = smoothstep(0.05, 0.16, max(rate.x, rate.y));
    float loud = max(max(stripes(rising, 0.3), border), 0.12 + 0.6 * tiny);
    float soft = max(0.5 * stripes(rising, 0.13), 0.3 * smoothstep(0.15, 0.4, max(rate.x, rate.y)));
    vec3 pale = mix(vec3(1.0), vec3(0.3, 0.35, 0.45), smoothstep(0.6, 0.68, bright));
    colour = mix(colour, mix(hermite, pale, quiet), mark.x * (1.0 - mark.y) * mix(loud, soft, quiet));
    float mesh = max(stripes(rising, 0.2), stripes(falling, 0.2));
    colour = mix(colour, unproven, mark.y * max(max(mesh, border), 0.25 + 0.5 * tiny));

    colour = mix(colour * light.x + light.y, colour, beyond);
    colour = mix(colour, mix(vec3(1.0), selected, border), mark.z * max(0.35, border));
    gl_FragColor = vec4(colour, 1.0);
}
"""
_PLAIN_VERTEX = """
uniform mat4 matrix;
uniform float lift;
attribute vec3 position;
varying float height;
void main() {
    gl_Position = matrix * vec4(position, 1.0);
    gl_Position.z -= lift * gl_Position.w;
    height = position.z;
}
"""
_PLAIN_FRAGMENT = """
uniform vec4 colour;
varying float height;
void main() {
    if (abs(height) > 1.002) discard;
    gl_FragColor = colour;
}
"""
_POINT_FRAGMENT = """
uniform float opacity;
varying float height;
void main() {
    float radius = length(gl_PointCoord - 0.5) * 2.0;
    if (radius > 1.0) discard;
    vec3 colour = mix(vec3(1.0), vec3(0.1), smoothstep(0.5, 0.68, radius));
    gl_FragColor = vec4(colour, opacity * (1.0 - smoothstep(0.85, 1.0, radius)));
}
"""


class Program:
    def __init__(self, vertex: str, fragment: str) -> None:
        self.id = GL.glCreateProgram()
        self._places: dict[str, int] = {}
        for kind, source in ((GL.GL_VERTEX_SHADER, vertex), (GL.GL_FRAGMENT_SHADER, fragment)):
            shader = GL.glCreateShader(kind)
            text = ctypes.pointer(ctypes.c_char_p(f"#version 120{source}".encode()))
            GL.glShaderSource(shader, 1, ctypes.cast(text, ctypes.POINTER(ctypes.POINTER(ctypes.c_char))), None)
            GL.glCompileShader(shader)
            _require(shader, GL.GL_COMPILE_STATUS, GL.glGetShaderiv, GL.glGetShaderInfoLog)
            GL.glAttachShader(self.id, shader)
            GL.glDeleteShader(shader)
        for location, (name, _, _) in enumerate(ATTRIBUTES):
            GL.glBindAttribLocation(self.id, location, name.encode())
        GL.glLinkProgram(self.id)
        _require(self.id, GL.GL_LINK_STATUS, GL.glGetProgramiv, GL.glGetProgramInfoLog)

    def use(self, **uniforms: Any) -> None:
        """An int names a texture unit; floats, vectors and matrices are themselves."""
        GL.glUseProgram(self.id)
        for name, value in uniforms.items():
            if name not in self._places:
                self._places[name] = GL.glGetUniformLocation(self.id, name.encode())
            place = self._places[name]
            if isinstance(value, int):
                GL.glUniform1i(place, value)
            elif isinstance(value, np.ndarray):
                getattr(GL, f"glUniformMatrix{len(value)}fv")(place, 1, True, np.ascontiguousarray(value, np.float32))
            else:
                values = value if isinstance(value, tuple) else (value,)
                getattr(GL, f"glUniform{len(values)}f")(place, *values)


class Programs:
    def __init__(self) -> None:
        clear_errors()
        self.surface = Program(_SURFACE_VERTEX, _SURFACE_FRAGMENT)
        self.plain = Program(_PLAIN_VERTEX, _PLAIN_FRAGMENT)
        self.points = Program(_PLAIN_VERTEX, _POINT_FRAGMENT)

    def delete(self) -> None:
        for program in (self.surface, self.plain, self.points):
            GL.glDeleteProgram(program.id)


def _require(target: int, status: int, ask: Callable[..., None], read_log: Callable[..., None]) -> None:
    ask(target, status, answer := np.zeros(1, np.int32))
    if not answer[0]:
        read_log(target, 500, answer, log := ctypes.create_string_buffer(500))
        raise RuntimeError(f"The driver refused a shader: {log.value.decode(errors='replace')}")
