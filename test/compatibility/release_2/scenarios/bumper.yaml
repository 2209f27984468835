# A tree of stock parts stops the robot while a bumper is pressed, and lets it go on afterwards.
format: 1
parameters: {tree: bumper_tree.yaml}
steps:
  - {twist: {vx: 0.5}, signals: {bumper: false}, expect: {reached: true}}
  - {signals: {bumper: true}, for: 1.5, expect: {phases: [stop, idle], twist: [0, 0, 0], reason: bumper}}
  - {signals: {bumper: false}, for: 1.5, expect: {reached: true}}
