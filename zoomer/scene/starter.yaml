# A scene for zoomer. Change a value, then look at the result:
#   zoomer preview FILE    one picture, of the last keyframe
#   zoomer run FILE        the film
version: 1
title: My first zoom

video:
  size: 1280x720          # or 720p, 1080p, 4k
  fps: 30
  quality: standard       # draft is quicker, high is finer

fractal: mandelbrot       # or julia, burning-ship and others; a list such as [mandelbrot, celtic] takes turns

colouring:
  look: silk              # or glossy, carved, ink, neon, flat
  density: 1              # 2 runs through the colours twice as often

# The camera passes through these views in turn. What a keyframe leaves out stays as it was.
keyframes:
  - time: 0               # seconds
    centre: -0.7 + 0i     # the middle of the picture
    zoom: 1.5             # the picture's shorter side spans 4 / zoom
    palette: auto         # `zoomer palettes` lists more, or write [navy, white, #ff8800]

  - duration: 12          # seconds to get here; or write `speed: 1`, and the zoom doubles once a second
    centre: -0.743643887037 + 0.131825904205i
    zoom: 2e5             # 2 with five zeros
    rotation: 0           # degrees; 360 is one turn
    iterations: auto      # or a number, such as 2000; points that need more stay black
