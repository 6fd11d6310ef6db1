# @package _global_
# The five columns of the paper's tables.
cases:
  - rule=none
  - ${protocol.anti_oja}
  - ${protocol.anti_hebbian}
  - rule=ip
  - rule=anti_hebbian_ip ${protocol.combined}
