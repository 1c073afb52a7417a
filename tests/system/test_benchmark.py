# SPDX-License-Identifier: MIT
"""What `vidadc bench` reports. How fast anything is does not matter here."""
import json

import pytest

from common import vidadc

RELEASED_CASES = ["memcpy of 1920x1080x4", "cat9883c 1080p", "cat9883c 1080p, divider off by 2",
                  "cat9883c 720p", "cat9883c 480p", "sda9206 576i, all filters"]


@pytest.mark.slow
def test_bench_reports_every_case_and_the_released_ones_first():
    result = vidadc("bench", "--json", timeout=600)
    assert result.returncode == 0 and result.stderr == ""
    rows = {row["case"]: row for row in json.loads(result.stdout)}
    assert list(rows) == [*RELEASED_CASES, "cat9883c 1080p, poor", "cat9883c 1080p, poor, off by 2",
                          "tvp7002 1080p", "cat9883c 1080p, clip",
                          "that clip's decoding thread",
                          "ffmpeg, row convolution", "ffmpeg, bilinear resample"]
    assert rows["memcpy of 1920x1080x4"]["times_memcpy"] == 1
    assert all(row["times_memcpy"] > 0 for row in rows.values())
    # A frame of 576i lasts 40 ms, but for a typical source's clock error.
    sda = rows["sda9206 576i, all filters"]
    assert sda["ms_per_frame"] * sda["times_real_time"] == pytest.approx(40, rel=0.002)
