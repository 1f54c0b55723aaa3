video: {projection: sphere}
keyframes:
  - zoom: 1
