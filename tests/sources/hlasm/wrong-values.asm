         MACRO
         INNER &N
&A       SETA  1+&N
         MEND
         MACRO
         OUTER &TEXT
         INNER &TEXT
         MNOTE 4,'check &TEXT'
         MEND
         OUTER -5
&COUNT   SETA  2147483647+1
&B       SETA  &CUONT
&C       SETC  'ABC'(5,1)
&D       SETA  1+2+3+4+5+6+7+8+9+1+2+3+4+5+6+7+8+9+1+2+3+4+5+6+7+8+9+1+X
               65536*65536
.LOOP    AGO   .LOOP
