# Each executor has a venue of its own, so that their orders never meet.
first:
  port: 9881
second:
  port: 9882
