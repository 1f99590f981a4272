\ Division block3. The rows named shared_<resource> give its use; their limits are ignored.
Minimize
 objective: - 0.112 uTS - 0.036 uES
Subject To
 capacity_S: - uTS - uES >= -600
 shared_link2: - uTS >= -1e30
 shared_link4: - uES >= -1e30
End
