import os
class T:
    tube=0.03; tube2=0.3; look=0.6; lead2=1.5; rb=0.95; spread=1.0; spread2=1.5; bulge=-1; wide=0.7; brake=0.95
    mincos=0.2; sc=0.8; kept=1.0; plead=1.0; early=0.7; course=3.0; course2=1.0
    margin=0.05; bias=0.3; force=0; far=0.25; inset=0.02; spare=0.2; keep=0.15; ahead=0.5; centre=0.5; agile=1.0; ff=1.0
for kv in os.environ.get("TUNE","").split():
    k,v=kv.split("="); setattr(T,k,float(v))
