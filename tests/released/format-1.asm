         GBLA  &MOVES
         LCLB  &DEBUG
HERE     MOVE  A,B
         AIF   (NOT &DEBUG).QUIET
         DC    C'&SYSPARM &SYSDATC'
.QUIET   PUNCH ' ENTRY HERE'
         MNOTE 4,'careful'
&A       SETA  &DEBUG+2147483647
