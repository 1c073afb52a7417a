*** Comments ***
SPDX-License-Identifier: MIT
Keywords for Renode's Robot tests. docs/reference/renode.md lists them.

*** Settings ***
Library    String

*** Variables ***
${DIGITIZER}    sysbus.i2c1.adc

*** Keywords ***
Load Digitizer Model
    [Documentation]    Do this before a platform that has a digitizer is loaded.
    Execute Command    include "${CURDIR}/Digitizer.cs"

Set Video Source
    [Documentation]    Takes properties such as mode=800x600@60 or connected=off.
    [Arguments]    &{properties}
    FOR    ${name}    ${value}    IN    &{properties}
        Execute Command    ${DIGITIZER} SetProperty "${name}" "${value}"
    END

Get Digitizer Findings
    [Documentation]    Returns a line for each finding that is at least a note, a warning or an error.
    [Arguments]    ${least}=note
    ${said}=    Execute Command    ${DIGITIZER} Findings "${least}"
    RETURN    ${said.strip()}

Digitizer Should Have No Errors
    ${findings}=    Get Digitizer Findings    error
    Should Be Empty    ${findings}    ${findings}

Digitizer Should Have No Findings
    [Documentation]    Warnings count too, but notes do not.
    ${findings}=    Get Digitizer Findings    warning
    Should Be Empty    ${findings}    ${findings}

Digitizer Should Have Finding
    [Arguments]    ${id}
    ${findings}=    Get Digitizer Findings
    Should Contain    ${findings}    : ${id}:

Digitizer Register Should Be
    [Documentation]    Both numbers are in hexadecimal.
    [Arguments]    ${register}    ${expected}
    ${said}=    Execute Command    ${DIGITIZER} Peek ${{int($register, 16)}}
    Should Be Equal As Integers    ${said.strip()}    ${expected}    base=16

Save Digitizer Picture
    [Arguments]    ${path}
    Execute Command    ${DIGITIZER} SavePicture "${path}"

Picture Should Be Right
    [Documentation]    No sample is further from the source's picture than so many codes.
    [Arguments]    ${codes}=0
    ${said}=    Execute Command    ${DIGITIZER} PictureError
    ${error}=    Convert To Integer    ${said.strip()}
    IF    ${error} > ${codes}
        ${name}=    Replace String Using Regexp    ${TEST NAME}    \\W+    -
        Save Digitizer Picture    ${OUTPUT DIR}/${name}.png
        ${findings}=    Get Digitizer Findings
        Fail    The picture in ${name}.png is off by up to ${error} codes.\n${findings}
    END
