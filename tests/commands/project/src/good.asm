         GBLA  &MOVES
         LCLB  &DEBUG
HERE     MOVE  A,B
         AIF   (NOT &DEBUG).QUIET
         DC    C'&SYSPARM &SYSDATC'
.QUIET   PUNCH ' ENTRY HERE'
