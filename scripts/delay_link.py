#!/usr/bin/env python3
"""delay_link.py NEAR FAR SECONDS: a cable for cluster-demo.sh, between two new network devices.

A message crosses two such cables, so each delays it by half the time. Not every kernel has netem.
The cable stays in the background, and ends with the demo's namespaces."""

import fcntl
import os
import select
import struct
import sys
import time
from collections import deque
from contextlib import suppress

TUNSETIFF = 0x400454CA
PLAIN_TAP = 0x1002


def make_device(name: str) -> int:
    device = os.open("/dev/net/tun", os.O_RDWR)
    fcntl.ioctl(device, TUNSETIFF, struct.pack("16sH22x", name.encode(), PLAIN_TAP))
    return device


def relay(ends: list[int], delay: float) -> None:
    on_the_way: deque[tuple[float, int, bytes]] = deque()
    while True:
        wait = max(on_the_way[0][0] - time.monotonic(), 0) if on_the_way else None
        for end in select.select(ends, [], [], wait)[0]:
            on_the_way.append((time.monotonic() + delay, ends[1 - ends.index(end)], os.read(end, 65536)))
        while on_the_way and on_the_way[0][0] <= time.monotonic():
            _, end, frame = on_the_way.popleft()
            with suppress(OSError):  # a device that is down loses its frames
                os.write(end, frame)


if __name__ == "__main__":
    devices = [make_device(name) for name in sys.argv[1:3]]
    if os.fork() == 0:
        relay(devices, float(sys.argv[3]) / 2)
