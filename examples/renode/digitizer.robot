*** Comments ***
SPDX-License-Identifier: MIT
renode-test digitizer.robot --variable FIRMWARE:$PWD/my.elf

*** Settings ***
Resource      ${VIDADC}/vidadc.resource
Test Setup    Start The Board

*** Variables ***
# In a checkout; an installation has it in share/vidadc/renode.
${VIDADC}    ${CURDIR}/../../bindings/renode

*** Test Cases ***
The Picture Comes Back Bit For Bit
    Wait For Line On Uart    picture 640x480@60
    Picture Should Be Right
    Digitizer Should Have No Errors
    Digitizer Register Should Be    01    31

The Firmware Follows The Source
    Wait For Line On Uart    picture 640x480@60
    Set Video Source    connected=off
    Wait For Line On Uart    no signal
    Set Video Source    mode=800x600@60    pattern=stripes    connected=on
    Wait For Line On Uart    picture 800x600@60
    Picture Should Be Right

*** Keywords ***
Start The Board
    Load Digitizer Model
    Execute Command    mach create
    Execute Command    machine LoadPlatformDescription "${CURDIR}/stm32f746.repl"
    Execute Command    sysbus LoadELF "${FIRMWARE}"
    Create Terminal Tester    sysbus.usart1    defaultPauseEmulation=true
