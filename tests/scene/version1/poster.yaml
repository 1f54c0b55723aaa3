video: {size: A0-landscape, inset: true}
keyframes:
  - zoom: 1
