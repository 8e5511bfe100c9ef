&A       SETA  C'D'+1
&A       SETA  (&A*2-4)/3
&C       SETC  'HEX '.A2X(&A)
&D       SETC  (2)'&C'(5,*).'&A'
&B       SETB  (&A GT 100 AND '&C' NE '')
&V(2)    SETA  K'&C,(&A AND 15)
&N       SETC  '12'
&(X&N)   SETA  &N+&B
