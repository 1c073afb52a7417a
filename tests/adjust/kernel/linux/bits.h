/* SPDX-License-Identifier: MIT */
#define BIT(n) (1UL << (n))
#define GENMASK(high, low) (2 * BIT(high) - BIT(low))
