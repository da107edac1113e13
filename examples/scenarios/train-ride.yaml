# yaml-language-server: $schema=../../scenario.schema.json
description: A call on a fading link, through a handover and a tunnel, while a download starts and stops
duration: 90s
link:
  trace: { synthetic: lte, bitrate: 4Mbps }
  delay: 30ms
  queue: { time: 500ms }
  loss: { rate: 1%, burst: 3 }
  handovers: [{ at: 20s, duration: 300ms }]
  outages: [{ at: 35s, duration: 3s }]
flows:
  - { name: call, controller: glide, source: [video, audio], maxBitrate: 2.5Mbps, repair: auto }
  - { name: download, tcp: cubic, start: 55s, stop: 70s }
