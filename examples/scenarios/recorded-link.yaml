# yaml-language-server: $schema=../../scenario.schema.json
description: One video flow on a link read from a file; steps.json is made up, in AlphaRTC's format
duration: 40s
link:
  trace: steps.json
  delay: 20ms
flows:
  - { controller: glide, source: video }
