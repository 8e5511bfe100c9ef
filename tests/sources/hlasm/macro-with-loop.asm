         MACRO
&NAME    WORDS &LIST,&TYPE=F
         LCLA  &I
&NAME    DS    0&TYPE
.NEXT    ANOP
&I       SETA  &I+1
         DC    &TYPE'&LIST(&I)'  entry
         AIF   (&I LT N'&LIST).NEXT
         MEND
PRIMES   WORDS (2,3,5),TYPE=H
&L       SETA  L'PRIMES
