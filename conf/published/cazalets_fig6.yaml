defaults:
  - source/cazalets2023@_here_
  - _self_

table: Fig. 6
claims:
  - text: Neurons that were driven together wire together
    where: Section IV-A, Fig. 6
    subject: {metric: group_share}
    is: higher
    than: {metric: group_share_before}
    cases:
      - {label: [drive 1.0], task.extra_drive: 1.0}
  - text: An extra drive of 0.2 is enough for that
    ours: true
    subject: {metric: group_share}
    is: higher
    than: {metric: group_share_before}
    cases:
      - {label: [drive 0.2], task.extra_drive: 0.2}
