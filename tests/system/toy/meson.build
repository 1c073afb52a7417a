# SPDX-License-Identifier: MIT

vidadc_sources += files('toy.c')
