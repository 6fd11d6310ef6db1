defaults:
  - source/cazalets2023@_here_
  - _self_

table: Fig. 6
claims:
  - text: Neurons that were driven together wire together
    subject: {metric: group_share}
    is: higher
    than: {metric: group_share_before}
    cases:
      - {label: [drive 1.0], task.extra_drive: 1.0}
  - text: A slightly raised input is enough for that
    subject: {metric: group_share}
    is: higher
    than: {metric: group_share_before}
    cases:
      - {label: [drive 0.2], task.extra_drive: 0.2}
