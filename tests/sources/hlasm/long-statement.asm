&C       SETC  (13)'0123456789'
TEXT     DC    C'&C'
