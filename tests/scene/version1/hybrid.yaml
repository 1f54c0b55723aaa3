power: 4
fractal:
  - mandelbrot
  - {fractal: burning-ship, power: 3}
  - before: [negate, -abs]
  - {fractal: celtic, power: 2, after: [-abs, keep]}
keyframes:
  - julia: -0.75 + 0.2i
