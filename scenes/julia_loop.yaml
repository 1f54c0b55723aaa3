# The constant c travels once round the Mandelbrot set's heart-shaped body, just outside its edge.
# Where c crosses a bud, the Julia set is in one piece; between the buds it bursts into dust.
title: Round the Edge
fractal: julia
video:
  inset: true   # a map of the Mandelbrot set, with the path of c and a dot where c is now
colouring:
  method: ratio
  inside: "#a9cdf5"   # where the palette ends, so that nothing flashes as the dust joins up
keyframes:
  # The film loops: it starts and ends halfway along one straight, `linear` stretch, at one speed.
  - time: 0
    window: [-1.7, 1.7, -1.25, 1.25]
    julia: -0.4 + 0.6i
    iterations: 200
    motion: linear
    palette:
      colours: {0: "#07051c", 0.04: "#24125a", 0.1: "#8a2a8a", 0.2: "#f5695f", 0.35: "#ffc178", 0.6: "#fff5dc", 1: "#a9cdf5"}
      blend: oklab
  - {time: 0.3,  iterations: 200, julia: -0.436 + 0.582i, motion: smooth}
  - {time: 1.7,  iterations: 200, julia: -0.59 + 0.47i}
  - {time: 3.4,  iterations: 200, julia: -0.725 + 0.26i}
  - {time: 5.4,  iterations: 200, julia: -0.775 + 0i}       # the neck
  - {time: 7.4,  iterations: 200, julia: -0.725 - 0.26i}
  - {time: 9.0,  iterations: 200, julia: -0.59 - 0.47i}
  - {time: 10.4, iterations: 200, julia: -0.37 - 0.625i}
  - {time: 11.7, iterations: 200, julia: -0.125 - 0.675i}   # Douady's rabbit, in the bud of period 3
  - {time: 13.0, iterations: 200, julia: 0.1 - 0.625i}
  - {time: 13.8, iterations: 200, julia: 0.265 - 0.515i}
  - {time: 14.6, iterations: 200, julia: 0.36 - 0.365i}
  - {time: 15.3, iterations: 200, julia: 0.39 - 0.22i}
  - {time: 15.9, iterations: 200, julia: 0.378 - 0.11i}
  - {time: 16.6, iterations: 200, julia: 0.326 - 0.036i}
  - {time: 17.2, iterations: 200, julia: 0.29 + 0i}         # the cleft
  - {time: 17.8, iterations: 200, julia: 0.326 + 0.036i}
  - {time: 18.5, iterations: 200, julia: 0.378 + 0.11i}
  - {time: 19.1, iterations: 200, julia: 0.39 + 0.22i}
  - {time: 19.8, iterations: 200, julia: 0.36 + 0.365i}
  - {time: 20.5, iterations: 200, julia: 0.265 + 0.515i}
  - {time: 21.3, iterations: 200, julia: 0.1 + 0.625i}
  - {time: 22.4, iterations: 200, julia: -0.125 + 0.675i}
  - {time: 23.7, iterations: 200, julia: -0.364 + 0.618i}
  - {time: 24,   iterations: 200, julia: -0.4 + 0.6i, motion: linear}
