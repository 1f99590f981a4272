\ Division block1. The rows named shared_<resource> give its use; their limits are ignored.
Minimize
 objective: + 0.48 uT + 0.43 uW + 0.432 uE
Subject To
 demand_N: + uT + uW + uE >= 1000
 shared_link1: + uT >= -1e30
 shared_link2: + uT >= -1e30
 shared_link3: + uE >= -1e30
 shared_link4: + uE >= -1e30
End
