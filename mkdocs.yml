# The manual as a site with search. `scripts/site` builds it into site/, and `scripts/site serve` shows it as you edit.
site_name: swerve_executive
site_description: A ROS 2 controller for robots with steered wheels
strict: true
use_directory_urls: false # the pages also open from disk, though the search needs a web server

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false # the site needs no network
  features: [navigation.sections, navigation.footer, content.code.copy, search.highlight]

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - tables
  - toc:
      permalink: true
      slugify: !!python/object/apply:pymdownx.slugs.slugify {kwds: {case: lower}} # the same anchors as on GitHub

hooks:
  - scripts/site_sources.py

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            filters: ["!^_"]
            heading_level: 4
            members_order: source
            merge_init_into_class: true
            show_bases: false
            show_if_no_docstring: true
            show_root_toc_entry: false
            show_signature_annotations: true
            show_source: false

nav:
  - Start:
      - Overview: index.md
      - Tutorial: tutorial.md
      - Concepts: concepts.md
      - Limitations: status.md
  - Guides:
      - Set up a robot:
          - Describe it from its URDF: urdf.md
          - Drive a car, a forklift or a rover: other_bases.md
          - Connect ros2_control: ros2_control.md
          - Connect a serial board: board.md
          - Check the wiring and calibrate: commissioning.md
          - Allow for joints that lag: joints.md
          - Carry loads: loads.md
          - Improve the odometry: odometry.md
          - Replace another controller: migrating.md
      - Give it work:
          - Drive to poses and along paths: paths.md
          - Run missions: missions.md
          - Under Nav2's controller: ros_nav2_controller.md
          - In place of Nav2's controller: ros_nav2_follow_path.md
          - Take orders from a fleet manager: fleet_managers.md
      - Slow it or stop it:
          - React to people and bumpers: trees.md
          - Stop for obstacles: obstacles.md
          - Stop and restart: safety.md
      - Understand what it did:
          - Find out why it stopped: troubleshooting.md
          - Simulate in Gazebo: gazebo.md
  - Reference:
      - Parameters: parameters.md
      - Python: python.md
      - The ROS node: ros.md
      - The command line: cli.md
      - File formats: files.md
      - Scenario files: scenarios.md
  - Contributors:
      - Design: design.md
      - Development: development.md
      - Benchmarks: benchmark.md
