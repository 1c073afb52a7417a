/* SPDX-License-Identifier: MIT */
#define div_u64(a, b) ((u64)(a) / (u32)(b))
