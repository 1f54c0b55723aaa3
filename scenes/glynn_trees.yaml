# A hybrid: three steps of the Mandelbrot set, then one of the Burning Ship, whose fold grows trees like those of the
# Glynn fractal. The dive turns off at the root of one, and so meets it again twice, four times and eight times over,
# round a mini of period 76.
title: Glynn Trees
fractal: [mandelbrot, mandelbrot, mandelbrot, burning-ship]
video: {quality: high, fade: 1}
colouring: {look: glossy}
keyframes:
  - time: 0
    palette: peacock
    hold: 1
  - speed: 0.85
    centre: next
    zoom: 100
    rotation: 30
  - speed: 0.95
    zoom: 3e4
    rotation: 130
  - speed: 0.6        # one tree
    centre: -0.8095906191 - 0.2063681598i
    zoom: 4.2e5
    rotation: 150.8
    hold: 1.5
  - speed: 0.95
    centre: next
    zoom: 6e8
    rotation: 255
    colouring: {offset: -0.4}   # holds the colours back, so that each tree is golden
  - speed: 0.55       # two
    zoom: 4e9
    rotation: 275.73
  - speed: 0.8
    zoom: 1.5e11
    colouring: {offset: -0.6}
  - speed: 0.5        # four
    zoom: 5e11
  - speed: 0.7
    centre: -0.8095889888180688890259058011 - 0.2063656844228808097633143744i
    zoom: 2.782e13
    colouring: {offset: -1}
    hold: 3
