alias_target('vidadc-qtests', libqos)
