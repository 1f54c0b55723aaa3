video: {projection: dome}
colouring: {inside: transparent}
keyframes:
  - zoom: 1
