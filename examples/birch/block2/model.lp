\ Division block2. The rows named shared_<resource> give its use; their limits are ignored.
Minimize
 objective: - 0.08 uNT - 0.005 uET
Subject To
 capacity_T: - uNT - uET >= -700
 shared_link1: - uNT >= -1e30
 shared_link3: - uET >= -1e30
End
